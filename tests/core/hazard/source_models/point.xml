<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="point">
<sourceGroup tectonicRegion="Active Shallow Crust">
<pointSource id="p" name="Point">
  <pointGeometry><gml:Point><gml:pos>22.0 38.0</gml:pos></gml:Point><upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
  <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
  <truncGutenbergRichterMFD aValue="3.8" bValue="1.0" minMag="5.0" maxMag="7.2"/>
  <nodalPlaneDist>
    <nodalPlane probability="0.7" strike="135" dip="50" rake="-90"/>
    <nodalPlane probability="0.3" strike="20" dip="90" rake="0"/>
  </nodalPlaneDist>
  <hypoDepthDist><hypoDepth probability="0.6" depth="6"/><hypoDepth probability="0.4" depth="14"/></hypoDepthDist>
</pointSource>
</sourceGroup>
</sourceModel>
</nrml>
