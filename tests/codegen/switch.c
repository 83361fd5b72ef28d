void use(int);

/* Few destinations need no table. */
// IR vowel: ishl
// IR-NOT vowel: br_table
void vowel(int letter) {
    switch (letter) {
    case 'a': case 'e': case 'i': case 'o': case 'u': use(1); break;
    case 'w': case 'y': use(2);
    }
}
