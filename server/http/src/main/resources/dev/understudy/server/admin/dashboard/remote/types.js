// The shapes that openapi.json describes, as far as the dashboard reads them.

/** @typedef {Record<string, string[]>} Metadata */

/**
 * A call without its messages.
 * @typedef {object} Summary
 * @property {number | bigint} id
 * @property {string} method
 * @property {string} scope
 * @property {string} protocol
 * @property {string | null} peer
 * @property {string} startTime
 * @property {number} durationMs
 * @property {number | null} timeoutMs
 * @property {string | null} status null while the call is open
 * @property {string | null} message
 * @property {unknown[]} details
 * @property {boolean} cancelled
 * @property {boolean} unmatched
 * @property {Miss | null} miss
 * @property {{kind: string, name: string}[]} answeredBy
 * @property {Metadata} metadata
 * @property {Metadata} headers
 * @property {Metadata} trailers
 * @property {number} requestCount
 * @property {number} responseCount
 * @property {string} [preview]
 */

/**
 * @typedef {Summary & {
 *   requests: unknown[], requestTimesMs: number[], responses: unknown[], responseTimesMs: number[]
 * }} Call
 */

/** @typedef {Pick<Summary, "id" | "method" | "scope">} Held */
/** @typedef {{nearest: string, differences: Difference[]}} Miss */
/** @typedef {{subject: string, expected: string, actual: string}} Difference */

/**
 * @typedef {object} Stub
 * @property {string} id
 * @property {string} method
 * @property {string} scope
 * @property {boolean} added
 * @property {string} [setAside]
 * @property {string} position
 * @property {Record<string, unknown>} stub
 * @property {string} yaml
 */

/** @typedef {{name: string, file: string, comment: string, methods: Method[]}} Service */

/**
 * @typedef {object} Method
 * @property {string} name
 * @property {string} method
 * @property {string} comment
 * @property {string} requestType
 * @property {string} responseType
 * @property {boolean} clientStreaming
 * @property {boolean} serverStreaming
 * @property {string[]} answeredBy
 */

/**
 * @typedef {Method & {
 *   sampleRequest: unknown, sampleResponse: unknown, types: Record<string, Type>
 * }} FullMethod
 */

/** @typedef {{comment: string, fields?: Field[], values?: string[]}} Type */

/**
 * @typedef {{
 *   name: string, number: number, type: string, repeated: boolean, oneof: string | null,
 *   comment: string
 * }} Field
 */

/** @typedef {{line: number, column: number, message: string}} Problem A line of 0 is unknown. */

export {};
