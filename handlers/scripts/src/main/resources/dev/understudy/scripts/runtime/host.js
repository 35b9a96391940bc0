// The functions that Java provides. Everything a script can do to the outside goes through them.
export const host = globalThis.understudyHost;
delete globalThis.understudyHost;

// The stage on whose behalf code runs. It follows promises and timers, so a stray rejection or a
// sleep is tied to the right call even when another call woke it.
export const current = new AsyncContext.Variable();
delete globalThis.AsyncContext;
