// What `scripts/build.ts` puts into the bundle.

declare const CATALOGUE: import("./solver/protocol").Catalogue;
/** The first example as the solver reads it, to show before the solver has loaded. */
declare const FIRST_GAME: import("./game/read").Game;
declare const WORKER_SOURCE: string;
/** The name of the script that holds the solver, which changes with its content. */
declare const SOLVER_FILE: string;
