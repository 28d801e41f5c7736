<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="simple-fault">
<sourceGroup tectonicRegion="Active Shallow Crust">
<simpleFaultSource id="s" name="Normal fault">
  <simpleFaultGeometry>
    <gml:LineString><gml:posList>21.65 38.2 21.95 38.05 22.35 37.95</gml:posList></gml:LineString>
    <dip>50</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>
  </simpleFaultGeometry>
  <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
  <truncGutenbergRichterMFD aValue="3.8" bValue="1.0" minMag="5.5" maxMag="7.2"/>
  <rake>-90</rake>
</simpleFaultSource>
</sourceGroup>
</sourceModel>
</nrml>
