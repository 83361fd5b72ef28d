#include <stdio.h>
static int count=0,*last;int sign(int n){if(n<0)return -1;else if(n>0){return 1;}else return 0;}
int main(int argc,char**argv)
{

for(int i=0;i<argc;i++)for(;;){if(i)break;else continue;}
do count++;while(count<3);
do{count--;}
while(count);
while(count++<9);
if(argc)if(count)puts("a");else puts("b");else{}
switch(argc){case 1:case 2:puts("few");break;case 3:{int n=argc?1:2;count=n;}break;
default:goto done;}



done:return count;

}
int old(a,b)int a;char*b;{return a+*b;}
