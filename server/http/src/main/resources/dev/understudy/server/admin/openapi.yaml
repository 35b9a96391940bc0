openapi: "3.1.0"
info:
  title: Understudy admin API
  version: "1"
  description: >-
    Stubs, calls, state and schemas of a running server. Request bodies are JSON or YAML, whatever
    their content type. A server with --admin-token answers 401 without it, and any server answers
    403 to a foreign Host or Origin.
servers:
  - url: /__admin/api
security:
  - {}
  - token: []

paths:
  /stubs:
    get:
      operationId: listStubs
      summary: The stubs that a call in the scope sees, in the order that they are tried.
      parameters:
        - &scope {$ref: "#/components/parameters/scope"}
        - &scopeHeader {$ref: "#/components/parameters/scopeHeader"}
        - &allScopes {$ref: "#/components/parameters/allScopes"}
        - &method {$ref: "#/components/parameters/method"}
      responses:
        "200":
          description: The stubs.
          content:
            application/json:
              schema:
                type: object
                properties:
                  stubs: {type: array, items: &stub {$ref: "#/components/schemas/Stub"}}
                  total: &integer {type: integer}
                  warnings: &warnings
                    description: The added stubs that have not answered and never can. Absent if there are none.
                    type: array
                    items: {type: string}
        default: &error {$ref: "#/components/responses/Error"}
    post:
      operationId: addStubs
      summary: Adds the stubs of a document, all or none, in front of the scope's others.
      parameters:
        - *scope
        - *scopeHeader
        - &source {$ref: "#/components/parameters/source"}
        - &line {$ref: "#/components/parameters/line"}
      requestBody: &stubDocument
        required: true
        description: The same as a stub file, which maps method names to stubs.
        content:
          application/json: {schema: &object {type: object}}
          application/yaml: {schema: *object}
      responses: &ids
        "200":
          description: The ids, top to bottom.
          content:
            application/json:
              schema:
                type: object
                properties:
                  ids: &strings {type: array, items: &string {type: string}}
                  warnings: *warnings
        default: *error
    delete:
      operationId: clearStubs
      summary: Removes the stubs added to the scope.
      parameters: [*scope, *scopeHeader, *allScopes]
      responses: &done
        "204": {description: Done.}
        default: *error
  /stubs/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: *string}
    get:
      operationId: getStub
      summary: One stub.
      parameters: &scoped [*scope, *scopeHeader]
      responses:
        "200": {description: The stub., content: {application/json: {schema: *stub}}}
        default: *error
    put:
      operationId: replaceStub
      summary: Puts a document's only stub in the place of an added one. It keeps the id, unless it has its own.
      parameters: [*scope, *scopeHeader, *source, *line]
      requestBody: *stubDocument
      responses: *ids
    delete:
      operationId: removeStub
      summary: Removes an added stub. One from a file gives 409.
      parameters: *scoped
      responses: *done

  /calls:
    get:
      operationId: listCalls
      summary: The journal, oldest first, with the open calls.
      parameters:
        - *scope
        - *scopeHeader
        - *allScopes
        - *method
        - &unmatched {$ref: "#/components/parameters/unmatched"}
        - &messages {$ref: "#/components/parameters/messages"}
        - {name: limit, in: query, description: Only the newest so many., schema: *integer}
      responses:
        "200":
          description: The calls.
          content:
            application/json:
              schema:
                type: object
                properties:
                  calls: {type: array, items: &call {$ref: "#/components/schemas/Call"}}
                  total: {type: integer, description: How many there are without the limit.}
                  dropped: {type: integer, description: Calls of this scope and method that the journal no longer has.}
                  lost: {type: boolean, description: There only if an unknown number of calls may have been lost with a replica or with Redis's data.}
        default: *error
    delete:
      operationId: clearCalls
      summary: Empties the scope's journal.
      parameters: [*scope, *scopeHeader, *allScopes]
      responses: *done
  /calls/events:
    get:
      operationId: followCalls
      summary: Calls from now on, as server-sent events.
      description: >-
        The event "call" has a Call that has ended. "open" has a Call without its messages, for one
        that is still open, and comes again as that grows. "missed" has {"count": N}, for ended
        calls that the reader was too slow for.
      parameters: [*scope, *scopeHeader, *allScopes, *method, *unmatched, *messages]
      responses:
        "200": {description: An endless stream., content: {text/event-stream: {schema: *string}}}
        default: *error
  /calls/{id}:
    parameters:
      - &callId {name: id, in: path, required: true, description: The number of a call., schema: {type: integer, format: int64}}
    get:
      operationId: getCall
      summary: One call, of any scope.
      parameters: [*messages]
      responses:
        "200": {description: The call., content: {application/json: {schema: *call}}}
        default: *error
  /calls/{id}/stub:
    parameters: [*callId]
    get:
      operationId: draftStub
      summary: A stub document that matches a call and answers as it was answered. It is not added.
      responses:
        "200":
          description: The document, without credentials. A call that had no answer gets a blank reply.
          content: {application/json: {schema: {type: object, properties: {yaml: *string}}}}
        default: *error
  /verify:
    post:
      operationId: verify
      summary: Judges a claim about the scope's calls.
      parameters: [*scope, *scopeHeader, *source, *line]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Verification"}}}
      responses:
        "200":
          description: The verdict, whether or not the claim holds.
          content:
            application/json:
              schema:
                type: object
                properties:
                  passed: &boolean {type: boolean}
                  settled: {type: boolean, description: Whether further calls cannot change it.}
                  message: {type: string, description: "What was expected and what happened, unless it passed."}
                  warnings:
                    type: array
                    items: {type: string}
                    description: Reasons to doubt that a claim which passed says what was meant. Absent if there are none.
        default: *error

  /streams:
    get:
      operationId: listStreams
      summary: The streams that stubs hold open, oldest first.
      parameters: [*scope, *scopeHeader, *allScopes, *method]
      responses:
        "200":
          description: The streams.
          content:
            application/json:
              schema:
                type: object
                properties:
                  streams:
                    type: array
                    items:
                      type: object
                      properties: {id: &int64 {type: integer, format: int64}, method: *string, scope: *string}
        default: *error
  /streams/{id}:
    parameters: [*callId]
    post:
      operationId: pushReply
      summary: Sends a reply on a held stream. A client that is too far behind gives 409.
      requestBody: &value
        required: true
        content: {application/json: {schema: {}}}
      responses: *done
    delete:
      operationId: closeStream
      summary: Ends a held stream.
      parameters:
        - {name: code, in: query, description: A status code by name or number., schema: {type: string, default: OK}}
        - {name: message, in: query, schema: *string}
      responses: *done

  /topics/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: *string}
    post:
      operationId: publishEvent
      summary: Publishes an event, and answers once it is acknowledged.
      parameters: *scoped
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties: {value: {}, key: *string, headers: {type: object, additionalProperties: *string}}
      responses: *done

  /scenarios:
    get:
      operationId: listScenarios
      summary: The scope's scenarios, and the state of each.
      parameters: *scoped
      responses:
        "200":
          description: The scenarios.
          content:
            application/json:
              schema:
                type: object
                properties:
                  scenarios:
                    type: array
                    items: {type: object, properties: {name: *string, state: *string, states: *strings}}
        default: *error
  /scenarios/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: *string}
    put:
      operationId: moveScenario
      summary: Puts a scenario in a state.
      parameters: *scoped
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [state], properties: {state: *string}}}}
      responses: *done
  /state:
    get:
      operationId: listState
      summary: What scripts keep in call.state.
      parameters: *scoped
      responses: &entries
        "200":
          description: The entries, in the order that they were first set.
          content:
            application/json:
              schema:
                type: object
                properties:
                  entries: {type: array, items: {type: object, properties: {key: *string, value: {}}}}
                  total: *integer
        default: *error
  /state/{key}:
    parameters:
      - &key {name: key, in: path, required: true, schema: *string}
    get:
      operationId: getState
      summary: One value of call.state.
      parameters: *scoped
      responses: &stored
        "200": {description: The value., content: {application/json: {schema: {}}}}
        default: *error
    put:
      operationId: setState
      summary: Sets a value of call.state.
      parameters: *scoped
      requestBody: *value
      responses: *done
    delete:
      operationId: deleteState
      summary: Removes a value of call.state, if it is there.
      parameters: *scoped
      responses: *done
  /resources/{type}:
    parameters:
      - &type {name: type, in: path, required: true, description: The full name of a message or a unique ending of it., schema: *string}
    get:
      operationId: listRecords
      summary: The CRUD records of a type.
      parameters: *scoped
      responses: *entries
  /resources/{type}/{key}:
    parameters: [*type, *key]
    get:
      operationId: getRecord
      summary: One record, by its id or resource name.
      parameters: *scoped
      responses: *stored
    put:
      operationId: setRecord
      summary: Stores a record, which must fit the type.
      parameters: *scoped
      requestBody: *value
      responses: *done
    delete:
      operationId: deleteRecord
      summary: Removes a record, if it is there.
      parameters: *scoped
      responses: *done

  /schemas:
    get:
      operationId: listSchemas
      summary: The .proto texts that were added.
      responses:
        "200":
          description: Texts by import name.
          content: &files
            application/json:
              schema: {type: object, required: [files], properties: {files: {type: object, additionalProperties: *string}}}
        default: *error
    post:
      operationId: addSchemas
      summary: Adds or replaces .proto texts, all or none. They can import each other, and what is loaded or bundled.
      requestBody: {required: true, content: *files}
      responses: &addedServices
        "200":
          description: The services that the texts declare, and the ids of any added stubs whose methods are gone.
          content: {application/json: {schema: {type: object, properties: {services: *strings, setAside: *strings}}}}
        default: *error
    delete:
      operationId: clearSchemas
      summary: Removes every added text.
      responses: *done
  /schemas/{name}:
    parameters:
      - {name: name, in: path, required: true, description: An import name., schema: *string}
    put:
      operationId: putSchema
      summary: Adds or replaces one .proto text.
      requestBody: {required: true, content: {text/plain: {schema: *string}}}
      responses: *addedServices
    delete:
      operationId: removeSchema
      summary: Removes one added text.
      responses: *done
  /descriptors:
    get:
      operationId: getDescriptors
      summary: The whole schema as a FileDescriptorSet, with an ETag.
      responses:
        "200": {description: The set., content: {application/x-protobuf: {}}}
        "304": {description: It is the one that If-None-Match names.}
        default: *error
  /services:
    get:
      operationId: listServices
      summary: The services and their methods.
      responses:
        "200":
          description: The services.
          content:
            application/json:
              schema:
                type: object
                properties:
                  services:
                    type: array
                    items:
                      type: object
                      properties:
                        name: *string
                        file: *string
                        comment: *string
                        methods: {type: array, items: &methodSchema {$ref: "#/components/schemas/Method"}}
        default: *error
  /methods/{method}:
    parameters:
      - {name: method, in: path, required: true, schema: *string}
    get:
      operationId: getMethod
      summary: One method, with sample messages and the types that it uses.
      responses:
        "200": {description: The method., content: {application/json: {schema: *methodSchema}}}
        default: *error

  /reset:
    post:
      operationId: reset
      summary: Removes the scope's added stubs and ends what they still play, ends its held streams and its outage, and empties its journal and state.
      parameters:
        - *scope
        - *scopeHeader
        - *allScopes
        - {name: keepStubs, in: query, schema: *boolean}
      responses: *done
  /outage:
    put:
      operationId: beginOutage
      summary: Takes the whole server down, but for this API. A reset of the scope named here, or of the shared one, ends that too.
      parameters: [*scope, *scopeHeader]
      responses: *done
    delete:
      operationId: endOutage
      summary: Brings the server back, as it was.
      responses: *done
  /health:
    get:
      operationId: getHealth
      summary: Whether this server is ready, and where it serves gRPC.
      responses:
        "200":
          description: Its condition, ready or not.
          content:
            application/json:
              schema:
                type: object
                properties: {ready: *boolean, causes: *strings, grpcPort: *integer, tls: *boolean, outage: *boolean, openCalls: *integer}
        default: *error
  /openapi.json:
    get:
      operationId: getOpenApi
      summary: This document.
      responses:
        "200": {description: The document., content: {application/json: {schema: *object}}}
        default: *error

components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  parameters:
    scope: {name: scope, in: query, description: "The scope, in place of the header.", schema: *string}
    scopeHeader: {name: x-understudy-scope, in: header, description: "The scope; by default the shared one.", schema: *string}
    allScopes: {name: allScopes, in: query, description: Every scope at once., schema: *boolean}
    method: {name: method, in: query, description: "Only this method, named as in a stub file.", schema: *string}
    unmatched: {name: unmatched, in: query, description: "Only the calls that nothing answered, or only the others.", schema: *boolean}
    messages:
      name: messages
      in: query
      description: >-
        Messages as protobuf JSON, as {"@wire": base64}, tagged, not at all, or only a preview. In the
        tagged form, which needs no schema to read, each object has one key: "fields" (a list of name,
        JSON name and value), "map" (a list of key and value), "int64", "float", "bytes", or "json"
        (protobuf JSON, for a well-known type).
      schema: {type: string, enum: [json, wire, tagged, none, preview], default: json}
    source: {name: source, in: query, description: What errors and listings call the body., schema: {type: string, default: body}}
    line: {name: line, in: query, description: Places the whole body at this line of the source., schema: *integer}
  responses:
    Error:
      description: Why the request was refused.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: *string
              problems:
                description: For a bad body, each fault. Lines and columns count from 1, and are 0 where unknown.
                type: array
                items: {type: object, properties: {file: *string, line: *integer, column: *integer, message: *string}}
  schemas:
    Stub:
      type: object
      properties:
        id: *string
        method: {type: string, description: "A method's full name, pkg.Service/* or *."}
        scope: *string
        added: {type: boolean, description: False for a stub from a file.}
        setAside: {type: string, description: "Why it does not fit the schema, and so answers nothing. Absent if it fits."}
        position: *string
        stub: *object
        yaml: {type: string, description: "A document with this stub alone, fit to edit and PUT."}
    Call:
      type: object
      properties:
        id: *int64
        method: *string
        scope: *string
        protocol: {type: string, examples: [grpc, grpc-web, connect, json-lines, rest]}
        peer: &stringOrNull {type: [string, "null"]}
        startTime: {type: string, format: date-time}
        durationMs: &number {type: number}
        timeoutMs: {type: [number, "null"], description: What the client's deadline allowed.}
        status: {type: [string, "null"], description: "The name of the status code, or null while the call is open."}
        message: *stringOrNull
        details: {type: array, items: *object}
        cancelled: *boolean
        unmatched: *boolean
        miss:
          type: [object, "null"]
          description: How an unmatched call differed from the nearest stub.
          properties:
            nearest: *string
            differences:
              type: array
              items: {type: object, properties: {subject: *string, expected: *string, actual: *string}}
        answeredBy:
          type: array
          items: {type: object, properties: {kind: *string, name: *string}}
        metadata: &metadata {type: object, additionalProperties: *strings}
        headers: *metadata
        trailers: *metadata
        requests: &kept {type: array, items: {}, description: The first messages; fewer than the count if the journal had no room.}
        requestTimesMs: &times {type: array, items: *number, description: "For each message, the time since the call began."}
        requestCount: *int64
        responses: *kept
        responseTimesMs: *times
        responseCount: *int64
        preview: {type: string, description: "With messages=preview, the first request as JSON, cut at 200 characters; its size if over 4 KiB."}
    Verification:
      type: object
      description: Has one of method, inOrder, noUnmatchedCalls and noUnusedStubs.
      properties:
        method: *string
        when: {}
        whenAny: {}
        whenMetadata: *object
        whenSequence: {}
        if: *string
        status: *string
        cancelled: *boolean
        times: *integer
        atLeast: *integer
        atMost: *integer
        inOrder: {type: array, items: *object}
        noUnmatchedCalls: *boolean
        noUnusedStubs: *boolean
    Method:
      type: object
      properties:
        name: *string
        method: *string
        comment: *string
        requestType: *string
        responseType: *string
        clientStreaming: *boolean
        serverStreaming: *boolean
        answeredBy: {type: array, items: *string, description: "Who may answer a call of the shared scope, in order."}
        sampleRequest: {}
        sampleResponse: {}
        types:
          type: object
          description: Messages and enums by full name.
          additionalProperties:
            type: object
            properties:
              comment: *string
              values: *strings
              fields:
                type: array
                items:
                  type: object
                  properties:
                    {name: *string, number: *integer, type: *string, repeated: *boolean, oneof: *stringOrNull, comment: *string}
