# With upstream.yaml, insecure.yaml and ../redis/understudy.yaml, this uses every setting.
paths: [protos]
import-root: [imports]
plugin: [plugin]
proxy: "grpcs://{upstream}"
proxy-ca: tls.crt
proxy-cert: tls.crt
proxy-key: tls.key
proxy-authority: shop.test
upstreams:
  Near: {address: "{upstream}", ca: tls.crt, cert: tls.crt, key: tls.key, authority: shop.test}
  desk.Far: {address: "{upstream}", insecure: true, cert: tls.crt, key: tls.key}
record: recorded
host: 127.0.0.1
port: 0
http-port: 0
cors-origin: ["https://*.shop.test"]
admin-token: letmein
admin-host: [admin.test]
watch: true
crud: true
resources:
  Book:
    id: isbn
    methods: {Shred: delete}
    records: [{isbn: "123", title: Emma}]
validate: true
seed: 7
script-timeout: 2s
max-message-size: 1KiB
journal-calls: 2
journal-size: 1MiB
shutdown-grace: 1s
quiet: true
