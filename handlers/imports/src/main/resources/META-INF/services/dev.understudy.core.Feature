dev.understudy.imports.ImportsFeature
