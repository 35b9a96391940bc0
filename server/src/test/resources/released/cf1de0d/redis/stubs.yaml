# The count of a stub from a file is kept in Redis too.
Orders/Find:
  - {times: 2, reply: {note: one of two}}
  - reply: {note: spent}
