within PTDiff.Internal.LeastSquares;
function ofOneSample "The factor of a fit that holds its first sample alone"
  input Integer m "Number of coefficients";
  output Real R[m, m + 1] "Factor";
algorithm
  R := zeros(m, m + 1);
  R[1, 1] := 1;
end ofOneSample;
