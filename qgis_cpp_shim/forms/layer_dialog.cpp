// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/layer_dialog.h"

namespace fractmap::shim
{

LayerDialog::LayerDialog(QgisInterface &qgis, const char *name, const QString &title, api::LayerFilter kind)
    : QDialog(qgis.mainWindow()), host(qgis)
{
    setObjectName(name);
    setWindowTitle(title);
    layers->setFilters(kind);
    if (layers->findText(qgis.activeLayer() ? qgis.activeLayer()->name() : "") >= 0)
        layers->setLayer(qgis.activeLayer());
    note->setObjectName("note");
    note->setWordWrap(true);
    note->setTextFormat(Qt::PlainText);
    connect(layers, &QgsMapLayerComboBox::layerChanged, this, &LayerDialog::chooseLayer);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    // A preview must wait until its canvas has a size, which its scale depends on.
    auto *start = new QTimer(this);
    start->setSingleShot(true);
    connect(start, &QTimer::timeout, this, &LayerDialog::chooseLayer);
    start->start(0);
}

// Enter confirms a value, and must not close the dialog as well.
void LayerDialog::keyPressEvent(QKeyEvent *event)
{
    if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter)
        QDialog::keyPressEvent(event);
}

bool LayerDialog::mayWrite(const QString &path)
{
    return !QFile::exists(path) ||
           QMessageBox::question(this, windowTitle(), QObject::tr("%1 exists. Replace it?").arg(path)) ==
               QMessageBox::Yes;
}

QgsFileWidget *LayerDialog::makeFileBox(const char *name, const QString &filter)
{
    auto *box = new QgsFileWidget;
    box->setObjectName(name);
    box->setStorageMode(QgsFileWidget::SaveFile);
    box->setConfirmOverwrite(false);
    box->setFilter(filter);
    return box;
}

QWidget *LayerDialog::makeScrolling(QWidget *form)
{
    auto *scroll = new QgsScrollArea;
    scroll->setWidget(form);
    scroll->setWidgetResizable(true);
    scroll->setVerticalOnly(true);
    scroll->setFrameShape(QFrame::NoFrame);
    return scroll;
}

} // namespace fractmap::shim
