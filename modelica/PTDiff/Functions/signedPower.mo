within PTDiff.Functions;
function signedPower "|x|^p*sign(x)"
  input Real x "Argument";
  input Real p "Exponent";
  output Real y "Signed power";
algorithm
  y := if x > 0 then x^p elseif x < 0 then -(-x)^p else 0;
end signedPower;
