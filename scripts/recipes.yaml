# yaml-language-server: $schema=../docs/stubs.schema.json
Recipes/FindRecipe:
  - when: {name: omelette}
    reply: {steps: [whisk, fry]}
  - error: {code: NOT_FOUND, message: "no recipe for ${request.name}"}
