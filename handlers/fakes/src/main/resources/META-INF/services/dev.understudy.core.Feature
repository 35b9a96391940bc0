dev.understudy.fakes.ValidationFeature
dev.understudy.fakes.CrudFeature
dev.understudy.fakes.FakeFeature
dev.understudy.fakes.OperationsFeature
