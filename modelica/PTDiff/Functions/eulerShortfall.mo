within PTDiff.Functions;
function eulerShortfall "How far a solver's integral of 2*t falls short of t^2, in parts per 1e9"
  input Real integral "What the solver has found";
  input Real t "Time since the start";
  input Real window "How long to look, since rounding builds up";
  output Real shortfall "At least 1e9/N after N steps of forward Euler; 1e9 outside the window";
algorithm
  shortfall := 1e9*(if t^2 > 0 and t < window then 1 - integral/t^2 else 1);
  annotation (Inline=false);
end eulerShortfall;
