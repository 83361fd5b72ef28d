// pass: simplify-cfg
void step(int);

// IR-NOT straight: jump
void straight(void) {
    step(1);
    goto second;
third:
    step(3);
    return;
second:
    step(2);
    goto third;
}
