double pow(double, double);
char *strcpy(char *, const char *);

// IR squared: fmul
// IR-NOT squared: call
double squared(double x) { return pow(x, 2); }

// IR-NOT greeted: call
void greeted(char *text) { strcpy(text, "hello"); }

// ASM greater: maxsd
double greater(double a, double b) { return a > b ? a : b; }
