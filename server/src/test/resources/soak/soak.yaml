Echo: {reply: {text: "${request.text}"}}
Once:
  - {times: 1, reply: {text: first}}
  - {reply: {text: again}}
Hang: {fault: hang}
Slow: {delay: 1h, reply: {}}
Endless: {stream: [{repeat: forever, reply: {text: "${request.text}"}}]}
Drip: {delay: 1h, reply: {}}
Collect: {reply: {text: "${size(requests)}"}}

Costly:
  - when: {kind: regex, text: {$regex: "([ab]{1,30}){1,30}[ab]{1000}c"}}
    reply: {text: matched}
  - when: {kind: matches}
    if: request.text.matches('([ab]{1,30}){1,30}[ab]{1000}c')
    reply: {text: matched}
  - when: {kind: loop}
    if: lists.range(90000).exists(i, request.text.upperAscii() == 'B')
    reply: {text: matched}
  - when: {kind: in}
    reply: {text: "${request.numbers.filter(n, n + 1 in request.numbers).size()}"}
  - when: {kind: map}
    reply: {text: "${request.numbers.map(n, n + 1).filter(n, n % 4 == 1).size()}"}
  - when: {kind: loops}
    reply:
      text: "${[2, 0, 3].map(n, lists.range(n).map(i, i != 1, i * 10))} ${[1, 2].exists_one(n, n > 1)} ${[[1, 0], [1]].map(l, size(l.map(n, 1 / n)) == 1 || size(l) == 2)} ${{'a': 1}.map(k, k)}"
  - when: {kind: doubling}
    reply:
      text: "${cel.bind(a, request.text + request.text, cel.bind(b, a + a + a + a, cel.bind(c, b + b + b + b, cel.bind(d, c + c + c + c, cel.bind(e, d + d + d + d, size(e + e + e + e))))))}"
  - when: {kind: nesting}
    reply:
      text: "all: ${cel.bind(a, lists.range(1000), cel.bind(b, a.map(i, a), b.map(i, b)))}"
  - when: {kind: replace}
    reply: {text: "${size(request.text.replace('a', request.text))}"}
  - when: {kind: join}
    reply: {text: "${size(request.text.split('').join(request.text))}"}
  - when: {kind: split}
    reply: {text: "${size(request.text.split(''))}"}
  - when: {kind: distinct}
    reply: {text: "${size(request.numbers.distinct())}"}
  - when: {kind: search}
    reply: {text: "${request.text.contains(request.text.substring(size(request.text) / 2) + 'b')}"}
  - when: {kind: pattern}
    reply: {text: "${'a'.matches(request.text)}"}
