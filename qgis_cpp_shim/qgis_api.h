// SPDX-License-Identifier: GPL-2.0-or-later
// All that the plugin uses of QGIS and Qt, and every difference between QGIS releases. It is precompiled.
#ifndef FRACTMAP_QGIS_API_H
#define FRACTMAP_QGIS_API_H

#include <qgisinterface.h>
#include <qgisplugin.h>
#include <qgsapplication.h>
#include <qgscategorizedsymbolrenderer.h>
#include <qgscheckablecombobox.h>
#include <qgsclipper.h>
#include <qgscollapsiblegroupbox.h>
#include <qgscolorbutton.h>
#include <qgsconfig.h>
#include <qgsdataitemprovider.h>
#include <qgsdataitemproviderregistry.h>
#include <qgsdatasourceuri.h>
#include <qgsdistancearea.h>
#include <qgsexpressioncontextutils.h>
#include <qgsfieldcombobox.h>
#include <qgsfilewidget.h>
#include <qgsfillsymbol.h>
#include <qgsfillsymbollayer.h>
#include <qgsfilterlineedit.h>
#include <qgshillshaderenderer.h>
#include <qgslayeritem.h>
#include <qgslayertree.h>
#include <qgslayertreemodellegendnode.h>
#include <qgslinestring.h>
#include <qgslinesymbol.h>
#include <qgslinesymbollayer.h>
#include <qgsmapcanvas.h>
#include <qgsmaplayercombobox.h>
#include <qgsmaplayerlegend.h>
#include <qgsmaplayerproxymodel.h>
#include <qgsmaptoolpan.h>
#include <qgsmarkersymbol.h>
#include <qgsmarkersymbollayer.h>
#include <qgsmessagebar.h>
#include <qgsmessagebaritem.h>
#include <qgsmessagelog.h>
#include <qgsmultilinestring.h>
#include <qgsmultipolygon.h>
#include <qgspainteffect.h>
#include <qgspathresolver.h>
#include <qgspolygon.h>
#include <qgsprocessingalgorithm.h>
#include <qgsprocessingprovider.h>
#include <qgsprocessingregistry.h>
#include <qgsproject.h>
#include <qgsprojectionselectionwidget.h>
#include <qgsproviderregistry.h>
#include <qgsrasterdataprovider.h>
#include <qgsrasterfilewriter.h>
#include <qgsrasterlayer.h>
#include <qgsrulebasedrenderer.h>
#include <qgsscrollarea.h>
#include <qgssettings.h>
#include <qgssinglesymbolrenderer.h>
#include <qgsstyle.h>
#include <qgssymbolbutton.h>
#include <qgssymbollayerregistry.h>
#include <qgssymbollayerutils.h>
#include <qgssymbollayerwidgetbase.h>
#include <qgsunittypes.h>
#include <qgsvectorfilewriter.h>
#include <qgsvectorlayer.h>
#include <qgsvectorlayerfeatureiterator.h>

#if _QGIS_VERSION_INT >= 34400
#include <qgssldexportcontext.h>
#endif

#include <QAbstractSpinBox>
#include <QCheckBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QHeaderView>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QKeyEvent>
#include <QLabel>
#include <QLibrary>
#include <QLineEdit>
#include <QListView>
#include <QMenu>
#include <QMessageBox>
#include <QPaintEngine>
#include <QPainterPath>
#include <QPixmapCache>
#include <QPushButton>
#include <QSaveFile>
#include <QScopeGuard>
#include <QScreen>
#include <QSlider>
#include <QSortFilterProxyModel>
#include <QStandardItemModel>
#include <QStyledItemDelegate>
#include <QTableWidget>
#include <QTemporaryDir>
#include <QTemporaryFile>
#include <QThread>
#include <QTimer>
#include <QTranslator>
#include <QTreeView>
#include <QTreeWidget>
#include <QtMath>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>

namespace fractmap::shim::api
{

#if _QGIS_VERSION_INT >= 33000
using WkbType = Qgis::WkbType;
constexpr auto VECTOR_LAYER = Qgis::LayerType::Vector;
constexpr auto MILLIMETRES = Qgis::RenderUnit::Millimeters;
constexpr auto PIXELS = Qgis::RenderUnit::Pixels;
constexpr auto GROUND_METRES = Qgis::RenderUnit::MetersInMapUnits;
constexpr auto METRES = Qgis::DistanceUnit::Meters;
constexpr auto POLYGONS = Qgis::GeometryType::Polygon;
#else
using WkbType = QgsWkbTypes::Type;
constexpr auto VECTOR_LAYER = QgsMapLayerType::VectorLayer;
constexpr auto MILLIMETRES = QgsUnitTypes::RenderMillimeters;
constexpr auto PIXELS = QgsUnitTypes::RenderPixels;
constexpr auto GROUND_METRES = QgsUnitTypes::RenderMetersInMapUnits;
constexpr auto METRES = QgsUnitTypes::DistanceMeters;
constexpr auto POLYGONS = QgsWkbTypes::PolygonGeometry;
#endif

#if _QGIS_VERSION_INT >= 33400
using LayerFilter = Qgis::LayerFilter;
#else
using LayerFilter = QgsMapLayerProxyModel::Filter;
#endif

using SymbolProperty = QgsSymbolLayer::Property;

#if _QGIS_VERSION_INT >= 33600
constexpr auto NO_GEOMETRY = Qgis::FeatureRequestFlag::NoGeometry;
constexpr auto SECONDARY_COLOR = SymbolProperty::SecondaryColor;
constexpr auto STROKE_WIDTH = SymbolProperty::StrokeWidth;
constexpr auto FILL_COLOR = QgsSymbolLayer::Property::FillColor;
constexpr auto POLYGON_SOURCE = Qgis::ProcessingSourceType::VectorPolygon;
constexpr auto LINE_SOURCE = Qgis::ProcessingSourceType::VectorLine;
constexpr auto ANY_SOURCE = Qgis::ProcessingSourceType::VectorAnyGeometry;
constexpr auto ADVANCED = Qgis::ProcessingParameterFlag::Advanced;
constexpr auto NO_GEOMETRY_CHECK = Qgis::InvalidGeometryCheck::NoCheck;
constexpr auto ANY_FIELD = Qgis::ProcessingFieldParameterDataType::Any;
constexpr auto FILE_NOT_FOLDER = Qgis::ProcessingFileParameterBehavior::File;
constexpr auto FILE_CAPABILITY = Qgis::DataItemProviderCapability::Files;
constexpr auto WKT = Qgis::CrsWktVariant::Preferred;
using BrowserCapabilities = Qgis::DataItemProviderCapabilities;
#else
constexpr auto NO_GEOMETRY = QgsFeatureRequest::NoGeometry;
constexpr auto SECONDARY_COLOR = QgsSymbolLayer::PropertySecondaryColor;
constexpr auto STROKE_WIDTH = QgsSymbolLayer::PropertyStrokeWidth;
constexpr auto FILL_COLOR = QgsSymbolLayer::PropertyFillColor;
constexpr auto POLYGON_SOURCE = QgsProcessing::TypeVectorPolygon;
constexpr auto LINE_SOURCE = QgsProcessing::TypeVectorLine;
constexpr auto ANY_SOURCE = QgsProcessing::TypeVectorAnyGeometry;
constexpr auto ADVANCED = QgsProcessingParameterDefinition::FlagAdvanced;
constexpr auto NO_GEOMETRY_CHECK = QgsFeatureRequest::GeometryNoCheck;
constexpr auto ANY_FIELD = QgsProcessingParameterField::Any;
constexpr auto FILE_NOT_FOLDER = QgsProcessingParameterFile::File;
constexpr auto FILE_CAPABILITY = QgsDataProvider::File;
constexpr auto WKT = QgsCoordinateReferenceSystem::WKT_PREFERRED;
using BrowserCapabilities = int;
#endif

#if _QGIS_VERSION_INT >= 33800
constexpr auto INTEGER = QMetaType::Int, INTEGER64 = QMetaType::LongLong, REAL = QMetaType::Double,
               TEXT = QMetaType::QString;
#else
constexpr auto INTEGER = QVariant::Int, INTEGER64 = QVariant::LongLong, REAL = QVariant::Double,
               TEXT = QVariant::String;
#endif

#if _QGIS_VERSION_INT >= 34200
constexpr auto CUBIC = Qgis::RasterResamplingMethod::Cubic;
#else
constexpr auto CUBIC = QgsRasterDataProvider::ResamplingMethod::Cubic;
#endif

// Whether the output must stay vector, as in a PDF.
inline bool wantsVectors(const QgsRenderContext &context)
{
#if _QGIS_VERSION_INT >= 34400
    return context.rasterizedRenderingPolicy() != Qgis::RasterizedRenderingPolicy::Default;
#else
    return context.forceVectorOutput();
#endif
}

inline void askForVectors(QgsRenderContext &context)
{
#if _QGIS_VERSION_INT >= 34400
    context.setRasterizedRenderingPolicy(Qgis::RasterizedRenderingPolicy::PreferVector);
#else
    context.setForceVectorOutput(true);
#endif
}

// A fill symbol layer with one way to write SLD in all releases.
class FillSymbolLayer : public QgsFillSymbolLayer
{
  public:
#if _QGIS_VERSION_INT >= 34400
    using QgsFillSymbolLayer::toSld;
    bool toSld(QDomDocument &document, QDomElement &rule, QgsSldExportContext &context) const override
    {
        context.pushWarning(writeSld(document, rule));
        return true;
    }
#else
    void toSld(QDomDocument &document, QDomElement &rule, const QVariantMap &) const override
    {
        writeSld(document, rule);
    }
#endif

  private:
    // Returns a warning about what was left out.
    virtual QString writeSld(QDomDocument &document, QDomElement &rule) const = 0;
};

} // namespace fractmap::shim::api

#endif
