<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-haulback">
    <comment>Haulback project</comment>
    <icon name="haulback"/>
    <glob pattern="*.haulback"/>
    <magic priority="80">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="HLBK"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
