x-failure: &failure
  code: NOT_FOUND
  message: "no café: 100%"
  details: [{"@type": google.rpc.ErrorInfo, reason: GONE}]

One:
  - {when: {text: fail}, error: *failure, headers: {x-head: h}, trailers: {x-tail: t}}
  - {when: {text: hang}, fault: hang}
  - {when: {text: reset}, fault: reset}
  - {when: {text: disconnect}, fault: disconnect}
  - {when: {text: corrupt}, fault: corrupt}
  - {when: {text: once}, times: 1, reply: {text: first}}
  - {whenMetadata: {x-key-bin: AP8=}, reply: {text: keyed}}
  - {reply: "${request}", headers: {x-head: h}, trailers: {x-tail: t, x-tail-bin: AP8=}}
Many:
  - {when: {text: hold}, reply: {text: held}, hold: true}
  - {when: {text: slow}, stream: [{reply: {text: first}}, {delay: 700ms, reply: {text: last}}]}
  - {when: {text: fail}, reply: {text: before}, error: *failure, trailers: {x-tail: t}}
  - {when: {text: refuse}, error: PERMISSION_DENIED}
  - {when: {text: reset}, reply: {text: before}, fault: reset}
  - stream: [{repeat: 3, reply: {text: "${request.text}${index}"}}]
    headers: {x-head: h}
    trailers: {x-tail: t}
Gather:
  reply: {text: "${requests.map(r, r.text).join('+')}"}
Chat:
  reply: "${request}"

Mirror:
  - {when: {name: fail}, error: *failure}
  - reply: "${request}"
MirrorEach:
  reply: "${request}"
Download:
  stream: [{reply: {content_type: text/csv, data: YSxi}}, {reply: {data: LGM=}}]
