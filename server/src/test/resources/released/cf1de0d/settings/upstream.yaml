# Keys may also be in snake_case or camelCase, and a list of one may be a plain value.
$schema: ignored
x-comment: ignored
paths: [protos, upstream-stubs.yaml]
import_root: imports
tlsCert: tls.crt
tls-key: tls.key
tls-client-ca: tls.crt
no-http: true
fake: true
