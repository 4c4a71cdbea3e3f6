<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<w:body>{body}
<w:sectPr><w:headerReference w:type="default" r:id="header"/><w:pgSz w:w="11906" w:h="16838"/>
<w:pgMar w:top="1000" w:right="853" w:bottom="850" w:left="853" w:header="480" w:footer="480" w:gutter="0"/></w:sectPr>
</w:body>
</w:document>
