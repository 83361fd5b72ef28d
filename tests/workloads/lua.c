/* Runs a Lua script. */
#include "lauxlib.h"
#include "lualib.h"
#include "script.h"

int main(int argc, char **argv)
{
    lua_State *lua = luaL_newstate();
    luaL_openlibs(lua);
    if (luaL_dostring(lua, read_script(argc, argv))) {
        fprintf(stderr, "%s\n", lua_tostring(lua, -1));
        return 1;
    }
    lua_close(lua);
    return 0;
}
