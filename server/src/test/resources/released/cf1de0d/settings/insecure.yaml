paths: [protos]
import-root: [imports]
proxy: "{upstream}"
proxy-insecure: true
upstreams:
  Near: "{upstream}"
