/* At the top. */
struct point { // After a brace.
  int x; /* Across,
            and on. */
  unsigned long y;   // Down.
                     // Still about y.
};
int f(int a /* inside */, int b)
{
	/*
	 * Indented with a tab.
	 */
	if (a) // Before a brace.
	{
	/* Leading. */ a++; b++; // Last.
	// Before the end.
	}
	// Before else.
	else g(a, // First.
	  b);
	return a /* Before an operator. */
	  + b;
} // After the function.
// At the end.
