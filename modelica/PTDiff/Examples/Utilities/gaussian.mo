within PTDiff.Examples.Utilities;
function gaussian "Repeatable standard normal noise that holds its value for a period"
  input Real t "Time";
  input Real period "Time between new values";
  output Real y "Noise";
protected
  constant Real m = 67108859 "A prime whose square is exact in floating point";
  Real x "Hash of the period's number";
  Real first "The hash before the last";
algorithm
  x := mod(7919*floor(t/period + 1e-4) + 12345, m);
  first := x;
  for round in 1:4 loop
    first := x;
    x := mod(x*x + 1000003*round, m);
  end for;
  y := sqrt(-2*log((first + 0.5)/m))*cos(6.283185307179586*x/m);
end gaussian;
