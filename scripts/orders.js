// Calls another method, which a stub in recipes.yaml answers. Its NOT_FOUND ends the order too.
import { sleep } from "understudy";

/** @type {import("understudy").Handlers} */
export default {
  async *"Orders/PlaceOrder"(dish, call) {
    const recipe = await call.invoke("Recipes/FindRecipe", dish);
    yield { stage: "ACCEPTED" };
    for (const step of recipe.steps) {
      yield { stage: "COOKING", step };
      await sleep("200ms");
    }
    yield { stage: "READY" };
  },
};
