within PTDiff.Internal.BackwardEuler;
function deadbeat "The step that lands on e = 0"
  extends partialStep;
algorithm
  // Working downward, since the upward sum would keep the rounding of a large error.
  x[1] := if nf > 0 then 0 else u;
  for i in 1:size(x0, 1) - 1 loop
    x[i + 1] := (x[i] - x0[i])/rows[i] + (if i == nf then u else 0);
  end for;
end deadbeat;
