Say:
  - {when: {text: padded}, error: {code: NOT_FOUND, message: " no user "}}
  - {when: {text: slow}, delay: 500ms, reply: {text: squeezed}}
  - reply: "${request}"
