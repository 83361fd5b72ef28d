// pass: spill
long next(void);

/* Eight values cross a call, and only five registers survive one. */
// IR crowded: store
// IR crowded: load
long crowded(void) {
    long a = next(), b = next(), c = next(), d = next(), e = next(), f = next(), g = next(), h = next();
    return next() * a / b * c / d * e / f * g / h;
}
