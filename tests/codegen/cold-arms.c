// pass: cold-arms
void repair(void), work(void);

// IR seldom: cold:
void seldom(char *p) {
    if (p == 0) repair();
    work();
}
