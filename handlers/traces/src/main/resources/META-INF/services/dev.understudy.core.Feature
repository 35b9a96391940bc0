dev.understudy.traces.TracesFeature
