within PTDiff.Functions;
function checkedRate "Refuse inadmissible parameters, and return the alpha to use"
  input Integer n "Number of states, less one";
  input Types.Base kind "Base corrector";
  input Real Tc "Deadline";
  input Real L "Bound on the next derivative";
  input Real mu "Least bound after Tc";
  input Boolean redesign "= false for the base alone";
  input Real alpha "Rate, or 0 for the default";
  input Real betaFactor "beta over its least admissible value";
  input Real rho "Member of the family of Remark 5";
  input Real settling "Settling-time bound of the base, or 0";
  input Real r "Rate of the linear base";
  input Real c "Low exponent of the Menard base";
  input Real k[n + 1] "Gains of the base";
  input Real l[n + 1] "Levant's gains";
  output Real rate "alpha";
algorithm
  rate := if alpha > 0 then alpha elseif settling > 0 then 3/settling else 1;
  assert(n >= 1,
    "order + filterOrder = " + String(n) + " is not allowed: it must be at least 1.");
  assert(Tc > 0,
    "Tc = " + String(Tc) + " is not allowed: it must be above 0.");
  assert(L >= 0,
    "L = " + String(L) + " is not allowed: it must be at least 0.");
  assert(mu > 0,
    "mu = " + String(mu) + " is not allowed: it must be above 0.");
  assert(r > 0,
    "r = " + String(r) + " is not allowed: it must be above 0.");
  assert(alpha >= 0,
    "alpha = " + String(alpha) + " is not allowed: it must be at least 0.");
  assert(betaFactor >= 1,
    "betaFactor = " + String(betaFactor) + " is not allowed: it must be at least 1.");
  assert(rho >= 0 and rho <= n + 1,
    "rho = " + String(rho) + " is not allowed: it must be from 0 to order + filterOrder + 1.");
  assert(min(k) >= 0,
    "min(k) = " + String(min(k)) + " is not allowed: it must be at least 0.");
  assert(min(l) >= 0,
    "min(l) = " + String(min(l)) + " is not allowed: it must be at least 0.");
  assert(not (l[n + 1] > 0 and l[n + 1] < 1),
    "l[end] = " + String(l[n + 1]) + " is not allowed: it must be at least 1 to outweigh L.");
  assert(not redesign or rate*settling < 700,
    "alpha = " + String(rate) + " is not allowed: it must be below 700/Tf, or the gain overflows.");
  if kind == Types.Base.Linear then
    assert(not redesign or rate < r,
      "alpha = " + String(rate) + " is not allowed: it must be below r with the linear base.");
    assert(isHurwitz(n, binomialGains(n, k, n + 1), if redesign then rate*(n + 1)/r else 0),
      "The gains k are not allowed: their roots must lie left of -alpha*(n + 1)/r.");
  elseif kind == Types.Base.Menard then
    assert(L <= 0,
      "L = " + String(L) + " is not allowed: it must be 0 with the Menard base.");
    assert(c > n/(n + 1),
      "c = " + String(c) + " is not allowed: it must be above n/(n + 1).");
    assert(isHurwitz(n, binomialGains(n, k, 1), 0),
      "The gains k are not allowed: their roots must lie left of 0.");
  else
    assert(L > 0,
      "L = " + String(L) + " is not allowed: it must be above 0 with this base.");
    assert(not (k[n + 1] > 0 and k[n + 1] < 1),
      "k[end] = " + String(k[n + 1]) + " is not allowed: it must be at least 1 to outweigh L.");
    assert(kind <> Types.Base.Seeber or n == 1,
      "order + filterOrder = " + String(n) + " is not allowed: it must be 1 with the Seeber base.");
    assert(kind <> Types.Base.Bounded or n >= 2 and n <= 4, "order + filterOrder = " + String(n)
      + " is not allowed: the bounded base's Tf has been measured from 2 to 4 only.");
  end if;
end checkedRate;
