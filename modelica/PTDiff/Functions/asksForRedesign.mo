within PTDiff.Functions;
function asksForRedesign "Whether the base, or one of the redesign's own parameters, has been set"
  input Types.Base base "Base corrector";
  input Real k[:] "Gains of the base";
  input Real given[8] "alpha, betaFactor, rho, Tf, r, theta, c and b";
  output Boolean asks "= true, if so";
protected
  constant Real defaults[8] = {0, 2, 0, 1, 2, 1, 0.9, 1.1} "Those of PartialDifferentiator";
algorithm
  asks := base <> Types.Base.Auto or max(k) > 0;
  for i in 1:8 loop
    asks := asks or given[i] <> defaults[i];
  end for;
end asksForRedesign;
