within PTDiff.Internal.BackwardEuler;
function rowSteps "The step of each state: for difference j, the mean of the last j + 1"
  input Integer nf "Number of filter states";
  input Real steps[:] "The latest steps, newest first; order + 2 of them";
  output Real rows[nf + size(steps, 1) - 1] "Steps";
protected
  Real span = 0 "Sum of the last steps";
algorithm
  for i in 1:nf loop
    rows[i] := steps[1];
  end for;
  for j in 1:size(steps, 1) - 1 loop
    span := span + steps[j];
    rows[nf + j] := span/j;
  end for;
end rowSteps;
