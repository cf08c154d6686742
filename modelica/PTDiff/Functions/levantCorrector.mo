within PTDiff.Functions;
function levantCorrector "The corrections of Theorem 1 after Tc"
  input Integer n "Number of states, less one";
  input Real e "Residual";
  input Real a[n + 1] "Levant's coefficients";
  output Real H[n + 1] "Corrections";
algorithm
  for i in 1:n + 1 loop
    H[i] := a[i]*signedPower(e, (n + 1 - i)/(n + 1));
  end for;
end levantCorrector;
