// What the kernel asks of JavaScript. Vertices are handed over in `listing`, under the numbers that they came in with.

/** The first `size` vertices listed are a clique of this weight. Returns the weight that is now to be beaten. */
export declare function found(size: i32, weight: f64): f64;

/** Returns the weight that is now to be beaten, or a negative number if the search is to be suspended. */
export declare function poll(): f64;

/** A suspended search has yet to extend the first `size` vertices listed by the `count` after them. */
export declare function defer(size: i32, count: i32, bound: f64): void;
