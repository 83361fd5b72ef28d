# At each instruction, the frame of `traced` must be found, with the registers that it set.
break *everything
continue
set $steps = 0
set $lost = 0
while $pc != &traced_return
  select-frame function traced
  set $lost += $x19 != 19 || $x20 != 20 || $x21 != 21 || $x22 != 22 || $x29 != 29
  select-frame 0
  stepi
  set $steps += 1
end
printf "stepped: %d, lost: %d\n", $steps > 300, $lost
