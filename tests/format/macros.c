  #include "missing.h"
#define  TWICE( x )   ((x)+\
     (x))
#define SHOW(e) printf("%s\n",#e)
#define TRACE(e) SHOW(e)
#ifdef __cplusplus
extern "C" {
#endif
BEGIN_DECLARATIONS
DEFINE_LIST(int)
int f(int n){
#if 0
  this isn't   { C
#elif defined(A)
if(n>1){
#else
if(n>2){
#endif
n=TWICE(n+1);TRACE(n+1 ==2);
}
LOCK(n)
FOR_EACH(item,list)
  use(item);
FOR_EACH(item,list){use(item);}
if(n
#ifdef B
&&n<9
#endif
)n=0;
switch(n){CASE(ONE):return 1;}
}
#ifdef __cplusplus
}
#endif
