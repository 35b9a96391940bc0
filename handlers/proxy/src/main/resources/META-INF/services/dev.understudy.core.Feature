dev.understudy.proxy.ProxyFeature
