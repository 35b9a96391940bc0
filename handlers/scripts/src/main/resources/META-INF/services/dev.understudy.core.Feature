dev.understudy.scripts.ScriptsFeature
