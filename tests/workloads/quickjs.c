/* Runs a JavaScript file, and prints the value of its last expression. */
#include <string.h>

#include "quickjs.h"
#include "script.h"

int main(int argc, char **argv)
{
    const char *script = read_script(argc, argv);
    JSRuntime *runtime = JS_NewRuntime();
    JSContext *context = JS_NewContext(runtime);
    JSValue result = JS_Eval(context, script, strlen(script), argv[1], JS_EVAL_TYPE_GLOBAL);
    int failed = JS_IsException(result);
    if (failed)
        result = JS_GetException(context);
    const char *text = JS_ToCString(context, result);
    fprintf(failed ? stderr : stdout, "%s\n", text);
    JS_FreeCString(context, text);
    JS_FreeValue(context, result);
    JS_FreeContext(context);
    JS_FreeRuntime(runtime);
    return failed;
}
