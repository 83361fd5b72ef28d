int exported(void);
int call_exported(void) { return exported(); }
int borrowed(void) { return 2; }
