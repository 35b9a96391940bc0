dev.understudy.server.site.HttpFeature
