within PTDiff.Internal;
package Differences "A polynomial as divided differences, each times j!, and as its derivatives"
  extends PTDiff.Icons.Package;
end Differences;
