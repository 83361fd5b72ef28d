#pragma once
static int defined_once = __INCLUDE_LEVEL__;
