typedef struct node{struct node*next;unsigned flag:1;T*items[ 4 ];}Node;
struct __attribute__ ((packed)) pair{char a;int b;};
enum colour{RED,GREEN=2};
typedef T(*Compare)(const T*a,T * b);
[[gnu::cold]] struct node*find(Node*list,size_t n , ...);
void f(void){
T * p=( T * ) q,** r=& p;
a=b*c+- d- -e&~f;
x=(T)-1+(a) - b+(int)* p+(a+b)*c;
*p++=!*q&&sizeof(int)*2>sizeof*p;
g(a*b,&c,- 1,p -> x . y [ i ] ++,++ * p);
s=(struct pair){.a='a',.b=c?d:e?:f};
n=_Generic(x,int:1,char*:2,default:3);
for(T*t=first;t*2<n;t++)y=({int z=1;z+1;});
big=1'000'000+0x1e +1;
}
