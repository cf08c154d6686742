within PTDiff.Functions;
function settlingBound "Settling-time bound of a base, or 0 where it has none"
  input Types.Base kind "Base corrector";
  input Real Tf "Bound of the Seeber and bounded bases";
  input Real theta "Rate of the Menard base";
  input Real c "Low exponent of the Menard base";
  input Real b "High exponent of the Menard base";
  output Real bound "Settling-time bound";
algorithm
  assert(Tf > 0,
    "Tf = " + String(Tf) + " is not allowed: it must be above 0.");
  assert(theta >= 1,
    "theta = " + String(theta) + " is not allowed: it must be at least 1.");
  assert(c > 0 and c < 1,
    "c = " + String(c) + " is not allowed: it must be between 0 and 1.");
  assert(b > 1,
    "b = " + String(b) + " is not allowed: it must be above 1.");
  bound := if kind == Types.Base.Seeber or kind == Types.Base.Bounded then Tf
    elseif kind == Types.Base.Menard then 4/theta*(1/(1 - c) + 1/(b - 1)) else 0;
end settlingBound;
