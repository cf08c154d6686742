within PTDiff.Internal.Phases;
function stepsWith "The latest steps after one more; the first stands in for earlier ones"
  input Real steps0[:] "Steps before, or zeros";
  input Real h "The new step";
  output Real steps[size(steps0, 1)] "Steps after";
algorithm
  steps[1] := h;
  for i in 2:size(steps0, 1) loop
    steps[i] := if steps0[1] > 0 then steps0[i - 1] else h;
  end for;
end stepsWith;
