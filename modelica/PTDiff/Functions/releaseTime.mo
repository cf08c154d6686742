within PTDiff.Functions;
function releaseTime "How long it takes to know the derivatives as well as the noise allows"
  input Real noise "Bound on the noise";
  input Real L "Bound on the next derivative";
  input Integer order "Highest derivative";
  output Real T "Duration";
algorithm
  T := if noise > 0 and L > 0 then (1 + (order + 1)^2/2)*(noise/L)^(1/(order + 1)) else 0;
end releaseTime;
