within PTDiff.Functions;
function adaptiveLayer "Refuse what adapt and cutoff cannot do, and return the layer that they use"
  input Real layer "Half-width of the layer, or 0";
  input Real noise "Bound on the noise, or 1 where it is left to be measured";
  input Boolean papersGain "= true, if redesign is off, or a base or its parameters are set";
  input Real gains[:] "Levant's gains";
  input String name = "adapt" "Which of the two was set";
  output Real width "Half-width of the layer";
algorithm
  assert(not papersGain, name + " is not allowed with redesign = false, a base or a base's "
    + "parameters: those ask for the paper's own gain, so leave them at their defaults or drop "
    + name + ".");
  assert(isHurwitz(size(gains, 1) - 1, gains, 0),
    "The gains l are not allowed with " + name + ": their roots must lie left of 0.");
  width := if layer == 0 then 2.5*noise else layer;
end adaptiveLayer;
