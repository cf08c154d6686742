within PTDiff.Internal;
package Adaptation "adapt: the gain rises while the estimates lag, and falls slowly otherwise"
  extends PTDiff.Icons.Package;

  function excess "The measured noise over the declared one, at least 1"
    input State s "State";
    output Real ratio "1 without adapt";
  protected
    constant Real noisePerChange = 2.7 "The noise's bound over the mean change of the residual";
  algorithm
    ratio := max(noisePerChange*s.gain.change, 1);
  end excess;

  function scale "The L that the gain and the measured noise stand for, over the least L"
    input Design d "The design";
    input State s "State";
    output Real factor "1 without adapt";
  algorithm
    factor := excess(s)*s.gain.kappa^(d.order + 1);
  end scale;

  function usable "The gain to step with: kappa, or less, even below 1, on a clock with bursts"
    input Design d "The design";
    input State s "State";
    input Real steps[:] "The latest steps";
    output Real kappa "Gain";
  protected
    constant Real burstSteps = 4 "Steps that differ by more than this factor are bursts";
    constant Real burstRate = 2 "More radians than this between bursts would be unstable";
    Real ratio = d.omega*(s.clock.longest - burstSteps*min(steps)) "Those radians, at a gain of 1";
  algorithm
    kappa := if s.gain.kappa*ratio <= burstRate then s.gain.kappa else burstRate/ratio;
  end usable;

  partial function partialUpdate "What a sample makes of the evidence for the gain"
    input State s0 "State before";
    input Real miss "The residual in units of noise, scaled so that the estimates' noise drops out";
    output State s = s0 "State after";
  end partialUpdate;

  function measureNoise "Count any sample, also an outlier, in the measure of the noise"
    extends partialUpdate;
  protected
    constant Integer memory = 32 "Samples in that mean";
    constant Real largestChange = 4 "One change counts as at most this multiple of the bound";
  algorithm
    s.gain.changes := min(s.gain.changes + 1, memory);
    s.gain.change := s.gain.change
      + (min(abs(miss - s.gain.residual), largestChange*excess(s)) - s.gain.change)/s.gain.changes;
  end measureNoise;

  function weigh "While tracking, add to the pending change of the gain"
    extends partialUpdate;
    input Real rate "Radians in the step";
    output Boolean due "= true, if the gain is to move now";
  protected
    constant Real rise = 0.25 "The most by which the gain rises at one sample";
    constant Real fall = 0.004 "By how much it falls in one time constant";
    constant Real leastMove = 1/64 "Smaller changes are saved up";
    Real share = rate/(1 + rate) "Of a time constant, that the step stands for";
    Real level "Noise alone keeps the mean residual within this";
  algorithm
    s.gain.residual := miss;
    s.gain.lag := s.gain.lag + share/2*(miss - s.gain.lag);
    s.gain.weights := (1 - share/2)^2*s.gain.weights + (share/2)^2;
    level := 0.75*excess(s)*sqrt(2*s.gain.weights);
    if abs(s.gain.lag) > level then
      s.gain.pending := s.gain.pending + rise*(1 - level/abs(s.gain.lag));
      s.gain.lag := sign(s.gain.lag)*level;
    else
      s.gain.pending := s.gain.pending - fall*share;
    end if;
    due := abs(s.gain.pending) > leastMove;
  end weigh;

  function fitLags "While a fit runs, find whether it has stopped predicting"
    extends partialUpdate;
    input Integer order "Highest derivative";
    output Boolean lags "= true, if so";
  protected
    constant Integer firstSamples = 6 "So many pass before a lag can be told from the noise";
    Real weight = min(1, (order + 1)^2/(2*s0.startUp.fitCount))/2 "Of this sample in the mean residual";
  algorithm
    s.gain.residual := miss;
    s.gain.lag := s.gain.lag + weight*(miss - s.gain.lag);
    lags := abs(s.gain.lag) > 2*excess(s)*sqrt(weight) and s.gain.changes > firstSamples;
  end fitLags;

  function move "Make the pending change of the gain, within its limits"
    input Design d "The design";
    input State s0 "State before";
    input Real t "Time of the sample";
    input Real h "The step to it";
    output State s = s0 "State after";
    output Boolean staying "= true, if the gain stays far up, and still rises";
  protected
    constant Real stepRate = 8 "On an even clock, the rate rises to so many radians a step";
    constant Real farUp = 8 "The gain is far up above this, where L was given";
    constant Real raised = 2 "And above this, where more than a radian a step leaves no roll-off";
    constant Real stay = 1000 "Steps after which it counts as staying there";
  algorithm
    if not (s.gain.kappa > farUp and d.knowsL
        or s.gain.kappa > raised and s.gain.kappa*d.omega*h > 1) then
      s.gain.lowAt := t;
    end if;
    staying := s.gain.pending > 0 and t - s.gain.lowAt > stay*s.clock.longest;
    s.gain.kappa := min(s.gain.kappa*(1 + s.gain.pending), d.maxKappa);
    // Stay slower than the clock's gaps, or the noise within a burst would pass for lag.
    s.gain.kappa := max(min(s.gain.kappa,
      1/(d.omega*max(s.clock.longest - h, s.clock.longest/stepRate))), 1);
    s.gain.pending := 0;
  end move;
end Adaptation;
