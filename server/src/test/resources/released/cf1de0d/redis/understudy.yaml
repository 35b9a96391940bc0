paths: [../protos, ../scripts, stubs.yaml]
crud: true
state: "{redis}"
