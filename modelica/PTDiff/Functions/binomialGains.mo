within PTDiff.Functions;
function binomialGains "Gains, with the coefficients of (s + root)^(n+1) in place of zeros"
  input Integer n "Number of states, less one";
  input Real given[n + 1] "Gains, or zeros";
  input Real root "Magnitude of the default root";
  output Real k[n + 1] "Gains";
protected
  Real standard "Default gain";
algorithm
  standard := 1;
  for i in 1:n + 1 loop
    standard := standard*root*(n + 2 - i)/i;
    k[i] := if given[i] > 0 then given[i] else standard;
  end for;
end binomialGains;
