<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.16" styleCategories="Symbology">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol type="fill" name="0" alpha="1">
        <layer class="FractmapFill" enabled="1">
          <Option type="Map">
            <Option type="StringList" name="avoid"><Option type="QString" value="roads_0a1b"/></Option>
            <Option type="StringList" name="avoid_names"><Option type="QString" value="roads"/></Option>
            <Option type="QString" name="color" value="#aa3311"/>
            <Option type="QString" name="pattern" value="points"/>
            <Option type="QString" name="scale" value="1:8000"/>
            <Option type="QString" name="size" value="0.8mm"/>
            <Option type="QString" name="spacing" value="2mm"/>
            <Option type="Map" name="spacing_override">
              <Option type="bool" name="active" value="true"/>
              <Option type="QString" name="field" value="gap"/>
              <Option type="int" name="type" value="2"/>
            </Option>
            <Option type="QString" name="symbols" value="dot"/>
            <Option type="int" name="version" value="1"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>2</layerGeometryType>
</qgis>
