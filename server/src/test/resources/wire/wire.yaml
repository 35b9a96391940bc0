Say:
  - {when: {text: padded}, error: {code: NOT_FOUND, message: " no user "}}
  - reply: "${request}"
