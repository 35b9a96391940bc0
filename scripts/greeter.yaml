# yaml-language-server: $schema=../docs/stubs.schema.json
Greeter/SayHello:
  - when: {name: ""}
    error: {code: INVALID_ARGUMENT, message: name is required}
  - reply: {message: "Hello, ${request.name}!"}

Greeter/KeepGreeting:
  stream:
    - reply: {message: "Hello, ${request.name}!"}
    - {delay: 100ms, repeat: 2, reply: {message: "Hello again (${index})"}}

Greeter/GreetAll:
  reply: {message: "Hello, ${requests.map(r, r.name).join(' and ')}!"}

Greeter/GreetEach:
  reply: {message: "Hello, ${request.name}!"}
