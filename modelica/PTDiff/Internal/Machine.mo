within PTDiff.Internal;
package Machine "The state machine: only enter changes the phase, and only the events here call it"
  extends PTDiff.Icons.Package;

  partial function partialEvent "What an event makes of the state"
    input Design d "The design";
    input State s0 "State before";
    output State s = s0 "State after";
  end partialEvent;

  partial function partialPredicate "A fact about the state"
    input State s "State";
    output Boolean holds "= true, if so";
  end partialPredicate;

  function enter "Change the phase, and set up what the new one needs"
    extends partialEvent;
    input Phase phase "The new phase";
  algorithm
    s.phase := phase;
    s.startUp.limitLeft := if phase == Phase.Limit then d.order + d.nf + 1 else 0;
    s.gain.lag := 0;
    s.gain.weights := 0;
    s.calm.slip := 0;
    s.calm.smoothness := 0;
    s.calm.behind := 0;
    if phase <> Phase.Tracking then
      s.startUp.fitCount := 0;
      s.startUp.trusting := false;
      s.screen.misses := 0;
      s.screen.leap := 0;
    end if;
  end enter;

  function startFit "Enter a phase with a fit of the one sample that was taken last"
    extends partialEvent;
    input Phase phase "The new phase";
  algorithm
    s := enter(d, s0, phase);
    s.startUp.fitCount := 1;
    s.startUp.fitOrigin := s.clock.t;
    s.startUp.fitLevel := s.clock.u;
    if eps*abs(s.clock.u) > d.noise and (d.noise > 0 or not d.linear) then
      s.startUp.releaseTime := max(s.startUp.releaseTime,
        Functions.releaseTime(eps*abs(s.clock.u), d.bound, d.order));
    end if;
  end startFit;

  function onRestart "The first sample, or a reset: Tc counts from here"
    extends partialEvent;
    input Real t "Time";
  algorithm
    s := Phases.unsettle(enter(d, s0,
      if d.startUp == StartUp.Fit then (if correctorRuns(s0) then Phase.Recovering else Phase.Acquiring)
      elseif d.startUp == StartUp.None then Phase.Base else Phase.Redesign));
    s.startUp.origin := t;
    s.startUp.releaseTime := d.releaseTime;
  end onRestart;

  function onStepTooLong "The step can no longer follow the time-varying gain"
    extends partialEvent;
  algorithm
    s := enter(d, s0, Phase.Limit);
  end onStepTooLong;

  function onRounding "The input's rounding needs the rest of Tc for a fit"
    extends partialEvent;
    input Real releaseTime "The time that this fit needs";
  algorithm
    s.startUp.releaseTime := releaseTime;
    s := startFit(d, s, Phase.Acquiring);
  end onRounding;

  function onGainEnded "The time-varying gain is over"
    extends partialEvent;
    input Real shortest "The shortest of the latest steps";
  algorithm
    // Where the steps are too long for a fit to average anything, the limit was that fit.
    if fitShare*s.startUp.releaseTime > d.order*shortest then
      s := startFit(d, s0, Phase.Acquiring);
    elseif s.startUp.limitLeft == 0 then
      s := enter(d, s0, Phase.Tracking);
    end if;
  end onGainEnded;

  function onFirstOfFit "A fit takes its first sample"
    extends partialEvent;
  algorithm
    s := startFit(d, s0, s0.phase);
  end onFirstOfFit;

  function onFitDone "The fit has had its time, or it lags"
    extends partialEvent;
    input Real t "Time";
  algorithm
    s := enter(d, s0, Phase.Tracking);
    s.notes.fitStep := max(s.notes.fitStep, (t - s.startUp.fitOrigin)/s.startUp.fitCount);
  end onFitDone;

  function onPause "The samples have paused"
    extends partialEvent;
  algorithm
    s := Phases.unsettle(startFit(d, s0, Phase.Acquiring));
  end onPause;

  function onJump "The signal has jumped"
    extends partialEvent;
  algorithm
    if isNoisy(s0) then
      s := Phases.unsettle(startFit(d, s0,
        if s0.phase == Phase.Acquiring then Phase.Acquiring else Phase.Recovering));
      // After a fit that never predicted a sample, waiting for one that does might not end.
      s.startUp.trusting := fitRuns(s0) and s0.startUp.fitCount <= d.order + 1;
    else
      s := onRestart(d, s0, s0.clock.t);
    end if;
  end onJump;

  function baseRuns "Whether the base moves the estimates: alone, redesigned, or in the limit"
    extends partialPredicate;
  algorithm
    holds := s.phase == Phase.Base or s.phase == Phase.Redesign or s.phase == Phase.Limit;
  end baseRuns;

  function fitRuns "Whether a fit is under way"
    extends partialPredicate;
  algorithm
    holds := s.phase == Phase.Acquiring or s.phase == Phase.Recovering;
  end fitRuns;

  function correctorRuns "Whether the corrector that follows the start-up runs"
    extends partialPredicate;
  algorithm
    holds := s.phase == Phase.Tracking or s.phase == Phase.Recovering;
  end correctorRuns;

  function isNoisy "Whether there is noise for a fit to average: declared, or the input's rounding"
    extends partialPredicate;
  algorithm
    holds := s.startUp.releaseTime > 0;
  end isNoisy;

  function isEarly "Whether the time-varying gain has time left"
    extends partialPredicate;
    input Design d "The design";
    input Real t "Time";
  algorithm
    holds := t - s.startUp.origin < nearly*d.gainTime;
  end isEarly;

  function gainVaries "Whether it is in use"
    extends partialPredicate;
    input Design d "The design";
    input Real t "Time";
  algorithm
    holds := (s.phase == Phase.Redesign or s.phase == Phase.Limit) and isEarly(s, d, t);
  end gainVaries;

  function gainHasEnded "Whether it is over: at its end, or early (Remark 3)"
    extends partialPredicate;
    input Design d "The design";
  algorithm
    holds := s.phase == Phase.Redesign and s.calm.settled and d.earlySwitch
      or baseRuns(s) and s.phase <> Phase.Base and not gainVaries(s, d, s.clock.t);
  end gainHasEnded;
end Machine;
