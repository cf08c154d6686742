within PTDiff.Interfaces;
partial block PartialSampled "What Sampled and Clocked share: all but the instants of the samples"
  extends PartialDifferentiator(takesSamples=true,
    width=if adapt then Functions.adaptiveLayer(layer, noise, papersGain,
      Functions.levantCoefficients(n, l, 1)) else layer,
    usedL=if adapt and not abs(L) > 0 then Functions.adaptiveBound(Tc, max(width, noise), order)
      else L,
    gainTime=max(Tc, releaseTime/Internal.releaseShare) - releaseTime);

  parameter Real maxKappa(min=0) = 0 "Highest gain under adapt, from 1; 0 is what the step allows"
    annotation (Dialog(group="Noise", enable=adapt));
  parameter Real noise(min=0) = 0 "Bound on the amplitude of the noise"
    annotation (Dialog(group="Noise"));
  parameter Boolean earlySwitch = false "= true, if the time-varying gain ends once converged"
    annotation (Dialog(group="Noise", enable=redesign), choices(checkBox=true));
  parameter Integer recover(min=0) = 0
    "So many outliers in a row are a jump, and restart the deadline; fewer are skipped; 0 is off"
    annotation (Dialog(group="Noise", enable=redesign));
  parameter Boolean predict = false
    "= true, if the outputs at a tick come from the samples before it, as in a Co-Simulation FMU"
    annotation (choices(checkBox=true));

  BooleanOutput converged "= true, while the estimates predict the samples within tolerance"
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
  output Integer outliers "Samples that recover has skipped";
  output Integer restarts "Restarts of the deadline by recover";
  // With these, ptdiff crosscheck replays the block from a result file.
  output Integer samples(start=0) "Samples so far";
  output Real sampleTime(unit="s") "Time of the last sample";
  output Real sampleInput "The input at the last sample";
  output Boolean sampleReset "The reset input at the last sample";
protected
  parameter Boolean papersGain = not redesign
    or Functions.asksForRedesign(base, k, {alpha, betaFactor, rho, Tf, r, theta, c, b})
    "The parameters ask for the paper's own gain";
  parameter Real noiseTime = Functions.releaseTime(noise, bound, order) "What a fit needs";
  parameter Real releaseTime = if redesign and noise > 0 then max(noiseTime,
    min(Functions.releaseTime(width, bound, order), Internal.releaseShare*Tc/1.01)) else 0
    "What a fit is given: more for a wide layer, as far as Tc has room";
  parameter Internal.StartUp startUp = if not redesign then Internal.StartUp.None
    elseif not releaseTime > 0 then Internal.StartUp.Redesign
    elseif papersGain then Internal.StartUp.Both else Internal.StartUp.Fit
    "What brings the error down by Tc";
  parameter Internal.Corrector corrector = if not redesign then Internal.Corrector.Base
    elseif adapt then Internal.Corrector.Adaptive
    elseif width > 0 then Internal.Corrector.Layer else Internal.Corrector.Levant
    "What follows the signal from then on";
  parameter Real omega = if width > 0 then (bound/width)^(1/(order + 1)) else 0 "The layer's rate";
  parameter Internal.Design design(order=order, nf=filterOrder, recover=recover,
    predict=predict,
    earlySwitch=earlySwitch, Tc=Tc, gainTime=gainTime, releaseTime=releaseTime, dwell=noiseTime/2,
    alpha=rate, beta=beta, eta=eta, rho=rho, bound=bound, noise=noise, layerEdge=layerEdge,
    startUp=startUp, corrector=corrector,
    pace=if not redesign then 0 elseif settling > 0 then max(rate, 3/settling) else rate,
    slack=noise + Functions.layerLag(n, filterOrder, l, width), wrap=wrap, knowsL=L > 0,
    maxKappa=if maxKappa > 0 then maxKappa else 1e60, omega=omega,
    linear=Functions.levantCoefficients(n, l, omega^(n + 1)),
    initFromInput=initFromInput, zStart=z_start, levant=levant, cQ=cQ, A=A, P=P)
    "The numbers that the phases need";

  Real memory[Internal.Memory.slots](each start=0) "What the block remembers beside its arrays";
  Internal.Report report "What it shows of that";
  Real x[n + 1](each start=0) "Filter states, then divided differences";
  Real shown[n + 1](each start=0) "The same, of the state that the outputs show";
  Real steps[order + 2](each start=0) "The latest steps, newest first";
  Real R[order + 1, order + 2](each start=0) "Factor of the fit";
  Real leastTc = if redesign then max(nearly*(n + 1)*min(steps),
    report.releaseTime/Internal.releaseShare) else 0
    "What the steps, the noise and the input's rounding allow";
initial equation
  assert(noise >= 0, "noise = " + String(noise) + " is not allowed: it must be at least 0.");
  assert(recover >= 0, "recover = " + String(recover) + " is not allowed: it must be at least 0.");
  assert(wrap >= 0, "wrap = " + String(wrap) + " is not allowed: it must be at least 0.");
  assert(maxKappa >= 1 or not abs(maxKappa) > 0,
    "maxKappa = " + String(maxKappa) + " is not allowed: it must be 0, or at least 1.");
equation
  w = shown[1:filterOrder];
  converged = report.converged;
  outliers = report.outliers;
  restarts = report.restarts;
  annotation (Icon(graphics={Text(extent={{-70,-44},{96,-70}}, textString="converged",
    textColor={160,0,160}, horizontalAlignment=TextAlignment.Right)}));
end PartialSampled;
