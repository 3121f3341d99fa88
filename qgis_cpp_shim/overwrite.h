// SPDX-License-Identifier: GPL-2.0-or-later
// Tells whether writing a destination would destroy something that is being read.
#ifndef FRACTMAP_QGIS_OVERWRITE_H
#define FRACTMAP_QGIS_OVERWRITE_H

#include "settings.h"

namespace fractmap::shim
{

class Destination
{
  public:
    // A path, or Processing's "provider:connection" for a table in a database.
    explicit Destination(const QString &text);

    // False if nothing is there yet, and so nothing can be lost.
    bool exists() const { return !files.isEmpty() || !table.isEmpty(); }

    bool holds(const QgsMapLayer &layer) const;

    // `name` is as GDAL opens it. The files that the dataset draws on count too, as a VRT's sources do.
    bool holds(const QString &name) const;

  private:
    bool isFile(const QString &path) const;

    QStringList files;        // those that exist and would be written
    QString table;            // empty if the files are replaced whole
    QString database, schema; // of a table that is in no file
};

} // namespace fractmap::shim

#endif
