within PTDiff.Internal;
package Convergence "converged: the residual has settled, and nothing else casts doubt on the slope"
  extends PTDiff.Icons.Package;

  function holds "The output converged"
    input Design d "The design";
    input State s "State";
    input Real ahead = 0 "How long after the last sample";
    output Boolean converged "= true, if the estimates can be trusted";
  protected
    Boolean starting = s.phase == Phase.Redesign or s.phase == Phase.Limit or Machine.fitRuns(s)
      "A small residual proves nothing while a high gain amplifies noise";
    constant Real silentSteps = 10 "A filter that averages is trusted for up to so many steps";
    Real patience = max(gapSteps*s.clock.longest,
      min(s.startUp.releaseTime/s.gain.kappa, silentSteps*s.clock.longest)) "Without a sample";
  algorithm
    converged := s.calm.settled and not (starting and d.noise > 0 or s.calm.wait > 0
      or s.calm.behind > 0 and s.calm.smoothness > 0 or nearly*ahead > patience);
  end holds;

  function watchTheMotion "See whether the adaptive filter has long missed the motion"
    input Design d "The design";
    input State s0 "State before";
    input Real steps[:] "The latest steps, with this one";
    input Real u "The sample";
    input Real slope "The estimate of the first derivative";
    input Real miss "The residual, in the design's unit";
    output State s = s0 "State after";
  protected
    constant Integer memory = 128 "Samples in the means";
    constant Real slipShare = 0.25 "The filter is behind if the slope misses this share of the motion";
    constant Real slipNoise = 4 "And this multiple of a declared noise";
    constant Integer longBehind = 256 "So many samples of that draw a warning";
    constant Real farNoisier = 300 "So does this multiple of a declared noise, smooth or not";
    constant Real heldDown = 0.5 "Gaps so many radians longer than the other steps hold the gain down";
    Real h = steps[1] "The step";
    Real shortest = min(steps) "Of the latest steps";
    Real change = u - s0.clock.u "Of the input";
    Real rate = s0.gain.kappa*d.omega "Of the filter";
    Boolean held = rate*(s0.clock.longest - shortest) > heldDown "The gaps hold it down";
    Boolean behind = s0.calm.samples == 0 and s0.gain.kappa >= d.maxKappa
      "At first: the gain may not rise, and the residual is outside its band";
    Integer cause = if behind then byMaxKappa elseif held then byGaps else byNoise "Of that";
  algorithm
    // Hum that nobody has ruled out is noise.
    if not behind and (if d.noise > 0 then Adaptation.excess(s) > slipNoise else held) then
      s.calm.slip := s.calm.slip + ((abs(change - slope*h) - slipShare*abs(change)
        - slipNoise*d.noise)*h - s.calm.slip)/memory;
      // White noise changes by more than its size from one sample to the next.
      s.calm.smoothness := s.calm.smoothness
        + (abs(miss) - abs(miss - s.gain.residual) - s.calm.smoothness)/memory;
      // A filter that is as fast as the user or the samples allow may lag.
      behind := s.calm.slip > 0 and s.gain.kappa < d.maxKappa and rate*shortest <= 1
        and (s.calm.smoothness > 0 or d.noise > 0 and Adaptation.excess(s) > farNoisier);
    end if;
    if not behind then
      s.calm.behind := max(s.calm.behind - 1, 0);
    elseif s.calm.behind < longBehind then
      s.calm.behind := s.calm.behind + 1;
    elseif s.notes.behindAt >= never then
      s.notes.behindAt := s.clock.t;
      s.notes.behindBy := cause;
    end if;
  end watchTheMotion;
end Convergence;
