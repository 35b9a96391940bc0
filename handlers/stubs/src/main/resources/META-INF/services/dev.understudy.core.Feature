dev.understudy.stubs.StubsFeature
