within PTDiff.Functions;
function deadbeatStep "The step that lands on e = 0"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real x[n + 1] "State at the last sample";
  input Real u "New sample";
  input Real h "Sample period";
  output Real next[n + 1] "State at the new sample";
algorithm
  next[1] := if nf > 0 then 0 else u;
  for i in 1:n loop
    next[i + 1] := (next[i] - x[i])/h + (if i == nf then u else 0);
  end for;
end deadbeatStep;
