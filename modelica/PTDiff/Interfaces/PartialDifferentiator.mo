within PTDiff.Interfaces;
partial block PartialDifferentiator "Parameters, connectors and design of every differentiator"
  import PTDiff.Types.Base;
  extends Icons.Block;

  parameter Integer order(min=0) = 1 "Highest derivative; 0 only with a filter"
    annotation (Evaluate=true);
  parameter Integer outputOrder(min=0) = order "The derivative that y gives"
    annotation (Evaluate=true);
  parameter Integer filterOrder(min=0) = 0 "Number of filter states against noise"
    annotation (Evaluate=true);
  parameter Real Tc(unit="s", min=0) = 1 "Deadline, from the start or a reset";
  parameter Real L(min=0) = if adapt then 0 else 1
    "Bound on the magnitude of derivative order + 1; with adapt, 0 lets Tc choose"
    annotation (Dialog(enable=not cutoff > 0));
  parameter Real cutoff(unit="Hz", min=0) = 0
    "A linear filter that is 3 dB down here, in place of L; with adapt the least; 0 is off"
    annotation (Dialog(enable=takesSamples));
  parameter Real wrap(min=0) = 0 "Period with which the input wraps, such as 2*pi; 0 is none"
    annotation (Dialog(enable=takesSamples));
  parameter Boolean use_reset = false "= true, if the reset port is enabled"
    annotation (Evaluate=true, HideResult=true, choices(checkBox=true));

  parameter Boolean initFromInput = true "= true, if z[1] starts at the input"
    annotation (Evaluate=true, Dialog(group="Initialization"), choices(checkBox=true));
  parameter Real z_start[order + 1] = zeros(order + 1) "Initial estimates"
    annotation (Dialog(group="Initialization"));

  parameter Boolean redesign = true "= false, if the base differentiator runs alone"
    annotation (Dialog(tab="Design", group="Time-varying gain"), choices(checkBox=true));
  parameter Real alpha(min=0) = 0 "Rate of the gain; 0 picks 3/Tf, or 1 without a Tf"
    annotation (Dialog(tab="Design", group="Time-varying gain", enable=redesign));
  parameter Real betaFactor(min=1) = 2 "beta over its least admissible value"
    annotation (Dialog(tab="Design", group="Time-varying gain", enable=redesign));
  parameter Real rho(min=0) = 0 "Member of the family of Remark 5"
    annotation (Dialog(tab="Design", group="Time-varying gain", enable=redesign));

  parameter Base base = Base.Auto "Base corrector"
    annotation (Dialog(tab="Design", group="Base"));
  parameter Real k[order + filterOrder + 1] = zeros(order + filterOrder + 1)
    "Gains of the base; 0 picks the default" annotation (Dialog(tab="Design", group="Base"));
  parameter Real Tf(min=0) = 1 "Settling-time bound of the Seeber and bounded bases"
    annotation (Dialog(tab="Design", group="Base",
      enable=base == Base.Seeber or base == Base.Bounded or base == Base.Auto));
  parameter Real r(min=0) = 2 "Rate of the linear base"
    annotation (Dialog(tab="Design", group="Base", enable=base == Base.Linear or base == Base.Auto));
  parameter Real theta(min=1) = 1 "Rate of the Menard base"
    annotation (Dialog(tab="Design", group="Base", enable=base == Base.Menard or base == Base.Auto));
  parameter Real c(min=0, max=1) = 0.9 "Low exponent of the Menard base"
    annotation (Dialog(tab="Design", group="Base", enable=base == Base.Menard or base == Base.Auto));
  parameter Real b(min=1) = 1.1 "High exponent of the Menard base"
    annotation (Dialog(tab="Design", group="Base", enable=base == Base.Menard or base == Base.Auto));

  parameter Real l[order + filterOrder + 1] = zeros(order + filterOrder + 1)
    "Levant's gains; 0 picks the default"
    annotation (Dialog(tab="Design", group="After Tc", enable=redesign));
  parameter Real mu(min=0) = 1e-6 "Takes the place of L = 0; if set, of any smaller L"
    annotation (Dialog(tab="Design", group="After Tc", enable=redesign));
  parameter Real layer(min=0) = 0
    "Errors up to this size are corrected linearly; 0 is none, or 2.5*noise with adapt"
    annotation (Dialog(group="Noise", enable=redesign));
  parameter Boolean adapt = false
    "= true, if the gain rises with the signal's motion; without noise, that is measured and L not used"
    annotation (Evaluate=true, Dialog(group="Noise", enable=takesSamples), choices(checkBox=true));

  RealInput u "Measured signal"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  BooleanInput reset if use_reset "A rising edge restarts the Tc clock and keeps the estimates"
    annotation (Placement(transformation(origin={0,-120}, extent={{-20,-20},{20,20}}, rotation=90)));
  RealOutput y "Estimate of derivative outputOrder"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));
  RealOutput z[order + 1] "z[i + 1] estimates derivative i"
    annotation (Placement(transformation(extent={{100,50},{120,70}})));
  output Real w[filterOrder] "Filter states";
  output Real kappa "Time-varying or adaptive gain; otherwise 1";

protected
  parameter Integer n = order + filterOrder "Number of states, less one" annotation (Evaluate=true);
  parameter Boolean takesSamples = false "= true, if so; it can then follow the gain to infinity";
  parameter Boolean chosenL = false "= true, if Tc or cutoff chooses L";
  parameter Real usedL = L "L, or the one that they chose";
  parameter Real width = layer "Half-width of the layer that is used";
  parameter Boolean calm = takesSamples and redesign and base == Base.Auto and n > 1 and usedL > 0
    and not max(k) > 0 "Auto picks the linear base, since Levant's amplifies a steep start";
  parameter Real calmAlpha = if alpha > 0 then alpha else 1 "The alpha of that base";
  parameter Real linearRate = if calm and r > 0 and r <= calmAlpha then 2*calmAlpha else r
    "The r that is used";
  parameter Base kind = if base <> Base.Auto then base elseif not usedL > 0 then Base.Menard
    elseif n == 1 then Base.Seeber elseif calm then Base.Linear else Base.Levant
    "The base that is used";
  parameter Real settling = Functions.settlingBound(kind, Tf, theta, c, b)
    "Settling-time bound of the base; 0 where it has none";
  parameter Real rate = Functions.checkedRate(n, kind, Tc, usedL, mu, redesign, alpha, betaFactor,
    rho, settling, linearRate, c, k, l) "The alpha that is used";
  parameter Real eta = if settling > 0 then 1 - exp(-rate*settling) else 1 "eta of Theorem 1";
  parameter Real gainTime(unit="s") = Tc "Duration of the time-varying gain";
  parameter Real beta = if redesign then betaFactor*(rate*gainTime/eta)^(n + 1 - rho) else 1
    "beta of Theorem 1";
  parameter Real cQ[n + 1, n + 2] = Functions.transformation(n, if redesign then rate else 0, rho)
    "The column c, then the matrix Q";
  parameter Real A[n + 1, 3] =
    Functions.baseCoefficients(n, kind, usedL, k, Tf, linearRate, theta, rate)
    "phi_i(w) is the sum over j of A[i, j]*|w|^P[i, j]*sign(w)";
  parameter Real P[n + 1, 3] = Functions.baseExponents(n, kind, c, b) "Exponents of the base";
  parameter Real bound = if chosenL then usedL
    elseif L > 0 and not abs(mu - 1e-6) > 0 then L else max(L, mu) "Bound used after Tc";
  parameter Real levant[n + 1] = Functions.levantCoefficients(n, l, bound)
    "Coefficients of the corrector after Tc";
  parameter Real layerEdge = Functions.layerEdge(width, bound, order, filterOrder)
    "That corrector is linear up to this |e|";
  constant Real nearly = Internal.nearly "Keeps rounding from deciding a threshold";
  BooleanOutput restart "The reset input, or false" annotation (HideResult=true);
initial equation
  assert(outputOrder >= 0 and outputOrder <= order, "outputOrder = " + String(outputOrder)
    + " is not allowed: it must be from 0 to order = " + String(order) + ".");
equation
  connect(reset, restart);
  if not use_reset then
    restart = false;
  end if;
  y = Functions.unitless(z[min(max(outputOrder, 0), order) + 1]);
  annotation (Icon(graphics={
    Line(points={{-65,0},{35,0}}, color={192,192,192}),
    Line(points={{10,-30},{10,50}}, color={192,192,192}, pattern=LinePattern.Dash),
    Text(extent={{-94,96},{94,74}}, textString="y: derivative %outputOrder",
      horizontalAlignment=TextAlignment.Left),
    Text(extent={{-94,-72},{20,-98}}, textString="Tc=%Tc", horizontalAlignment=TextAlignment.Left),
    Text(extent={{-96,18},{-70,-14}}, textString="u", textColor={0,0,127}),
    Text(extent={{60,78},{94,46}}, textString="z", textColor={0,0,127},
      horizontalAlignment=TextAlignment.Right),
    Text(extent={{60,18},{94,-14}}, textString="y", textColor={0,0,127},
      horizontalAlignment=TextAlignment.Right),
    Text(visible=use_reset, extent={{-130,-106},{-24,-136}}, textString="reset",
      textColor={160,0,160}, horizontalAlignment=TextAlignment.Right)}));
end PartialDifferentiator;
